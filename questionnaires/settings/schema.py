"""The Settings sheet."""

from questionnaires.tables.columns import Table
from questionnaires.tables.declaring import raw, text

SETTINGS = Table(
    "Settings",
    "Only to change a setting. A blank value means the default.",
    (
        text("key", "The setting.", required=True, aliases=("setting", "name")),
        raw("value", "Its value."),
        raw("default", "For information; it is not read."),
        raw("meaning", "For information; it is not read."),
    ),
    aliases=("setting",),
)

"""The Settings sheet."""

from questionnaires.tables.columns import Column, Table

SETTINGS = Table(
    "Settings",
    "Only to change a setting. A blank value means the default.",
    (
        Column("key", "Key", "text", "The setting.", required=True, aliases=("setting", "name")),
        Column("value", "Value", "raw", "Its value."),
        Column("default", "Default", "raw", "For information; it is not read."),
        Column("meaning", "Meaning", "raw", "For information; it is not read."),
    ),
    aliases=("setting",),
)

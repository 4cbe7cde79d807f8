"""Every setting: declared once, by topic, and parsed from text."""

from questionnaires.settings.topics import SPECS, Settings

__all__ = ["SPECS", "Settings"]

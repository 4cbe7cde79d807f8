"""All topics' settings as one. The reader, the template, the pages and the docs use this."""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any

from questionnaires.settings.feeders import FeederSettings, PlacementSettings, SagSettings
from questionnaires.settings.files import FileSettings
from questionnaires.settings.network import NetworkSettings, TreeSettings
from questionnaires.settings.panel import PanelSettings
from questionnaires.settings.ranking import PlanSettings, RankingSettings, SamplingSettings
from questionnaires.settings.risk import RiskSettings
from questionnaires.settings.spec import Spec
from questionnaires.words import key, show

_TOPICS = {
    "Ranking": RankingSettings,
    "Risk method": RiskSettings,
    "Plan": PlanSettings,
    "Network": NetworkSettings,
    "Fault trees": TreeSettings,
    "Feeders": FeederSettings,
    "Placement": PlacementSettings,
    "Sags": SagSettings,
    "Sampling": SamplingSettings,
    "Panel": PanelSettings,
    "Files": FileSettings,
}
SPECS: dict[str, Spec] = {
    field.name: field.metadata["spec"]._replace(group=group)
    for group, topic in _TOPICS.items()
    for field in fields(topic)
}


@dataclass(frozen=True)
class Settings(
    RankingSettings,
    RiskSettings,
    PlanSettings,
    NetworkSettings,
    TreeSettings,
    FeederSettings,
    PlacementSettings,
    SagSettings,
    SamplingSettings,
    PanelSettings,
    FileSettings,
):
    @classmethod
    def of(cls, **given: Any) -> "Settings":
        """What is not given has the default of the method."""
        risk = given.get("method") == "risk"
        own = {n: s.with_risk for n, s in SPECS.items() if risk and s.with_risk is not None}
        return cls(**{**own, **given})

    @classmethod
    def usual_as_text(cls, method: str) -> dict[str, str]:
        """The defaults under a method. Among them `method` has its own, so a choice shows."""
        return cls.of(method=method).as_text() | {"method": cls().method}

    def picks(self, family: str, within: str = "") -> dict[str, str]:
        """A family of settings, as the key of each name that was picked for, and the pick."""
        found = {}
        for name, value in getattr(self, family).items():
            scope, _, text = name.partition(".") if within else ("", "", name)
            if key(scope) == key(within):
                found[key(text) or text] = value
        return found

    @property
    def day(self) -> date:
        return self.as_of or date.today()

    def as_text(self) -> dict[str, str]:
        """Every setting in the form in which it can be given again."""
        texts: dict[str, str] = {}
        for name, spec in SPECS.items():
            value = getattr(self, name)
            if spec.kind == "map":
                texts |= {f"{name}.{part}": show(entry) for part, entry in value.items()}
            else:
                texts[name] = show(value)
        return texts


def default_of(name: str) -> str:
    """For people to read."""
    spec = SPECS[name]
    return show(spec.default) + f"; with risk, {show(spec.with_risk)}" * (
        spec.with_risk is not None
    )

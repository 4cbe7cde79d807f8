"""The pages."""

from service.web.pages import (
    accounts,
    admin,
    decisions,
    expert_form,
    history,
    inputs,
    panel,
    ranking,
    reports,
    studies,
    tools,
)

BLUEPRINTS = [
    module.blueprint
    for module in (
        accounts,
        admin,
        expert_form,
        decisions,
        history,
        inputs,
        panel,
        ranking,
        reports,
        studies,
        tools,
    )
]

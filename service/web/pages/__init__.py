"""The pages."""

from service.web.pages import (
    accounts,
    admin,
    expert_form,
    history,
    inputs,
    panel,
    planning,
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
        planning,
        history,
        inputs,
        panel,
        ranking,
        reports,
        studies,
        tools,
    )
]

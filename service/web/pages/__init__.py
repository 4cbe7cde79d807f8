"""The pages."""

from service.web.pages import (
    accounts,
    admin,
    answering,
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
        answering,
        history,
        inputs,
        panel,
        ranking,
        reports,
        studies,
        tools,
    )
]

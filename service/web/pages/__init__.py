"""The pages."""

from service.web.pages import (
    accounts,
    admin,
    answering,
    deciding,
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
        deciding,
        history,
        inputs,
        panel,
        ranking,
        reports,
        studies,
        tools,
    )
]

"""The pages."""

from service.web.pages import (
    accounts,
    admin,
    breakers,
    certainty,
    expert_form,
    failure_data,
    history,
    inputs,
    layouts,
    manual,
    overview,
    panel,
    plans,
    previews,
    ranking,
    reports,
    settings,
    studies,
    substations,
    tools,
    work,
)

BLUEPRINTS = [
    module.blueprint
    for module in (
        *(accounts, admin, manual, studies, tools, expert_form),
        *(overview, plans, ranking, substations, certainty, previews),
        *(breakers, work, layouts, failure_data, panel, inputs, settings, reports, history),
    )
]

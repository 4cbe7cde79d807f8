"""The pages."""

from service.web.pages import accounts, admin, history, inputs, ranking, reports, studies, tools

BLUEPRINTS = [
    module.blueprint
    for module in (accounts, admin, history, inputs, ranking, reports, studies, tools)
]

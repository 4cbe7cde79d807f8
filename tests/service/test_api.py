import io

from questionnaires import files_at
from questionnaires.examples import paper_example
from service.web import create_app
from tests.support import assert_close, case, expected


def test_the_reference_case_over_http():
    folder, wanted = case("breaker-and-a-half"), expected("breaker-and-a-half")
    for study, panel in (
        paper_example(),
        (files_at(folder / "study"), files_at(folder / "panel.csv")),
    ):
        form = {"study": study, "questionnaires": panel}
        data = {k: [(io.BytesIO(f.data), f.name) for f in files] for k, files in form.items()}
        answer = create_app().test_client().post("/api/v1/rank", data=data)
        assert_close(answer.json["breakers"], wanted["breakers"])


def test_the_example_page_has_charts():
    assert create_app().test_client().get("/example").text.count("<img") == 3

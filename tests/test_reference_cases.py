"""A reference case may be absent only together with all the others."""

import pytest

from tests import support


@pytest.mark.parametrize(("folder", "outcome"), [(".", pytest.fail), ("absent", pytest.skip)])
def test_a_missing_case_fails_unless_there_are_no_cases(monkeypatch, tmp_path, folder, outcome):
    monkeypatch.setattr(support, "CASES", tmp_path / folder)
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as raised:
        support.case("made-up")
    assert raised.type is outcome.Exception

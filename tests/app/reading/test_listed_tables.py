"""Tables in other words, scales and languages, and every remedy that their messages offer."""

from functools import cache

import pytest

from tests.app.reading.listed_tables import Listed, listed_tables

clean_outcome = cache(Listed.outcome)


@pytest.mark.parametrize("table", listed_tables(), ids=lambda table: table.place)
def test_a_table_is_understood_or_asked_about(table):
    twin, found = clean_outcome(table.twin), table.outcome()
    assert (twin.status, found.status) == ("ok", table.status), found.message
    assert found.status != "ok" or found.has_figures_of(twin)
    for remedy in found.remedies:
        followed = table.outcome(remedy)
        assert followed.message != found.message
        assert remedy not in followed.remedies
        assert "to map" not in followed.message
    if table.remedy:
        settled = table.outcome(table.remedy)
        assert settled.status == "ok", settled.message
        assert settled.has_figures_of(twin)

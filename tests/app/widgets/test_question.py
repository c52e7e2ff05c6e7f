from app.widgets import question
from undercount._answers.places import Place, Places


def test_the_place_box_lists_the_largest_counties_and_those_of_the_state_in_view(monkeypatch):
    monkeypatch.setattr(question, "LARGEST_COUNTIES", 1)
    rows = [
        ("US", "nation", None, 100),
        ("IL", "state", "US", 60),
        ("VT", "state", "US", 3),
        ("Cook", "county", "IL", 50),
        ("Pope", "county", "IL", None),
        ("Essex", "county", "VT", 1),
        ("Orange", "county", "VT", 2),
    ]
    places = Places(
        {code: Place(code, code, code, level, parent, None, size) for code, level, parent, size in rows}
    )
    assert question.suggested(places, places["US"]) == ["US", "IL", "VT", "Cook"]
    for shown in ("VT", "Essex"):
        assert question.suggested(places, places[shown]) == ["US", "IL", "VT", "Cook", "Essex", "Orange"]

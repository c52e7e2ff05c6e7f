from tools.marts_page import MARTS, PAGE, Mart, folded, read_marts, render


def test_the_page_of_marts_is_up_to_date():
    is_current = PAGE.read_text(encoding="utf-8") == render(read_marts(MARTS))
    assert is_current, "docs/marts.md is stale; run `python -m tools.marts_page`."


def test_every_mart_is_on_the_page():
    assert {mart.name for mart in read_marts(MARTS)} == {path.stem for path in MARTS.rglob("*.sql")}


def test_bounds_fold_into_their_estimate_and_only_if_it_is_there():
    columns = dict.fromkeys(["x", "x_lower", "x_q25", "x_upper", "y_lower"], "")
    assert [label for _, label, _ in folded(Mart("m", "f", "", columns))] == ["`x` ± `_q25`", "`y_lower`"]


def test_a_shared_description_is_printed_once_and_another_meaning_is_kept():
    marts = [Mart(name, "f", "", {"x": "Usual."}) for name in "abc"] + [Mart("d", "f", "", {"x": "Special."})]
    page = render(marts)
    assert (page.count("Usual."), page.count("Special.")) == (1, 1)

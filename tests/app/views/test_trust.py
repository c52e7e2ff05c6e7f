import pytest

from app.trust.scores import MISS

pytestmark = pytest.mark.slow
SECTIONS = ["surveys", "disagreement", "fits", "sources"]


def test_a_method_fitted_to_the_yardstick_stands_apart(full_view):
    held_out, fitted = (table.value.reset_index() for table in full_view("trust", yardstick="donor").table)
    assert {"Bayesian SIR", "Reported cases", "Twice reported cases"} <= set(held_out["Method"])
    assert "Deconvolution" not in set(held_out["Method"])
    assert fitted["Method"].tolist() == ["Deconvolution"]


def test_the_page_opens_on_a_verdict_that_follows_the_scorecard(open_view, changed_warehouse, page_text):
    warehouse = changed_warehouse(
        """
        update marts.scorecard set observations = 50;
        update marts.scorecard_pairs set relative_error = -0.75;
        update marts.scorecard_matchups set outcome = 'loss', regions_closer = 0, regions_further = 9
        """
    )
    page = open_view("trust", warehouse)
    assert "by a factor of 4.00." in page.subheader[0].value.replace("\\", "")
    assert "it was clearly further off" in page_text(page)


def test_every_method_can_be_drawn_against_its_thinnest_yardstick(full_view, demo_warehouse, query):
    scored = "select arg_min(yardstick, observations), method from marts.scorecard group by method"
    for yardstick, method in query(demo_warehouse, scored):
        page = full_view("trust", yardstick=yardstick, scored=method)
        assert page.selectbox(key="scored").value == method
        assert len(page.get("vega_lite_chart")) == 2


@pytest.mark.parametrize("section", SECTIONS)
def test_each_section_has_something_to_say_with_all_methods_or_one(full_view, one_method_view, section):
    assert full_view("trust", section=section).dataframe
    page = one_method_view("trust", section=section)
    assert page.dataframe or page.table or page.info


def test_a_larger_miss_never_stands_above_a_smaller(full_view):
    table = full_view("trust", yardstick="donor").table[0].value
    misses = [float(cell.replace("\\", "")) for cell in table[MISS]]
    assert len(misses) > 3 and misses == sorted(misses)


def test_simulated_figures_are_never_set_beside_a_papers(full_view, one_method_view, page_text):
    for page in (view("trust", section="papers") for view in (full_view, one_method_view)):
        assert not page.dataframe
        assert "none to set beside them. The data is simulated." in page_text(page)


def test_empty_marts_say_what_to_do(open_view, changed_warehouse):
    marts = ["scorecard", "method_disagreement", "fit_diagnostics"]
    warehouse = changed_warehouse("".join(f"delete from marts.{mart};" for mart in marts))
    for section in ("verdict", "surveys", "disagreement"):
        assert "refresh" in open_view("trust", warehouse, section=section).info[0].value.lower()
    advice = open_view("trust", warehouse, section="fits").info[0].value
    assert f"undercount demo --no-app --warehouse {warehouse}" in advice


def test_a_real_source_shows_its_credit_licence_and_age(open_view, changed_warehouse, page_text):
    warehouse = changed_warehouse(
        """
        update marts.sources set is_simulated = false, publisher = 'A [county](x)', licence = 'CC BY 4.0',
            loaded_at = timezone('UTC', now()) - interval 400 day
        """
    )
    text = page_text(open_view("trust", warehouse, section="sources"))
    assert "A [county](x)" in text
    assert "CC BY 4.0. Loaded 400 days ago." in text

import pytest

pytestmark = pytest.mark.slow
SECTIONS = ["surveys", "disagreement", "papers", "fits", "sources"]


def test_a_method_fitted_to_the_yardstick_stands_apart_and_has_no_rank(full_view):
    tables = [table.value for table in full_view("trust", yardstick="donor").dataframe]
    held_out, fitted = (table for table in tables if "Coverage" in table)
    assert {"Bayesian SIR", "Reported cases", "Twice reported cases"} <= set(held_out["Method"])
    assert "Deconvolution" not in set(held_out["Method"])
    assert fitted["Method"].tolist() == ["Deconvolution"]
    assert "Rank" in held_out and "Rank" not in fitted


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
    assert page.dataframe or page.info


def test_simulated_figures_are_never_set_beside_a_papers(full_view):
    tables = [table.value for table in full_view("trust", section="papers").dataframe]
    assert len(tables) == 4
    for table in tables:
        assert not table["Comparable"].any()
        assert set(table["Here"]) == {"not estimated"}


def test_empty_marts_say_what_to_do(open_view, changed_warehouse):
    marts = ["scorecard", "method_disagreement", "fit_diagnostics"]
    warehouse = changed_warehouse("".join(f"delete from marts.{mart};" for mart in marts))
    for section in ("surveys", "disagreement", "fits"):
        assert "refresh" in open_view("trust", warehouse, section=section).info[0].value.lower()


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

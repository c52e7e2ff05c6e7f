"""The explorer's frame: navigation, and what every page says about the warehouse."""

from pathlib import Path

import duckdb
import streamlit as st

from app import data
from app.widgets.advice import advice
from app.widgets.controls import follow_address
from app.widgets.text import plain
from undercount._answers.warehouse import WarehouseError

VIEWS = Path(__file__).with_name("views")
SECTIONS = {
    "": {"overview": "Answer", "region": "All methods"},
    "Methods": {
        "joint": "Joint model",
        "sir": "Bayesian SIR",
        "deconvolution": "Deconvolution",
        "bias_analysis": "Bias analysis",
        "demographic_ifr": "Demographic IFR",
        "projection": "Projection",
    },
    "Check": {"trust": "Trust", "sql": "SQL"},
}


@st.fragment
def follow_refreshes(drawn: data.Build) -> None:
    """page.js presses the button, which is hidden."""
    if st.button("Look for a refresh", key="poll") and data.build() != drawn:
        st.rerun()


def mark_simulated_data() -> None:
    if data.is_simulated():
        st.warning("**Simulated data.** These figures describe no real epidemic.", icon=":material/science:")


st.set_page_config(page_icon=Path(__file__).with_name("icon.svg"), layout="wide", initial_sidebar_state=210)
st.html(Path(__file__).with_name("style.css"))
page = st.navigation(
    {
        section: [st.Page(VIEWS / f"{view}.py", title=title) for view, title in views.items()]
        for section, views in SECTIONS.items()
    },
    expanded=True,
)
st.set_page_config(page_title=f"{page.title} · undercount")
follow_address(page.url_path)
with st.container(key="script"):
    script = Path(__file__).with_name("page.js").read_text(encoding="utf-8")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    follow_refreshes(data.build())
st.sidebar.caption(f"Reading {plain(data.warehouse_path().name)}")

try:
    with data.one_connection():
        mark_simulated_data()
        page.run()
except WarehouseError as error:
    st.title("No warehouse to show", anchor=False)
    st.info(advice(str(error)))
    st.caption("This page will fill in by itself once the warehouse is there.")
except (duckdb.CatalogException, duckdb.BinderException) as error:
    st.info(
        "This warehouse lacks a table or column that the page needs, as one built by an earlier release may. "
        + advice("Run `undercount refresh` to bring it up to date.")
    )
    st.caption(plain(str(error).splitlines()[0]))

"""A read-only SQL console, with examples and a browser of the marts."""

from pathlib import Path

import pandas as pd
import streamlit as st

from app.data import build, cached, methods, query, warehouse_path
from app.sql import console, offered
from app.widgets.controls import choose
from app.widgets.downloads import download
from app.widgets.text import plain
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import listed

LIMITS = console.Limits()
# Servers refuse addresses that are much longer once encoded.
LONGEST_IN_URL = 6_000


def keep() -> None:
    """Streamlit forgets a widget's value once another page is drawn."""
    st.session_state["kept:sql"] = st.session_state["sql"]


def keep_in_url() -> None:
    keep()
    if len((sql := st.session_state["sql"]).encode()) <= LONGEST_IN_URL:
        st.query_params["q"] = st.session_state["linked:sql"] = sql
    else:
        st.query_params.pop("q", None)


def restore(default: str) -> None:
    """A new link fills in its query. Coming back to an old one keeps what has been typed since."""
    linked = st.query_params.get("q")
    if linked is not None and linked != st.session_state.get("linked:sql"):
        st.session_state["linked:sql"] = st.session_state["kept:sql"] = st.session_state["sql"] = linked
        st.session_state.pop("answer", None)
    elif "sql" not in st.session_state:
        st.session_state["sql"] = st.session_state.get("kept:sql", default)


def load(sql: str | None) -> None:
    if sql is not None:
        st.session_state["sql"] = sql
        st.session_state.pop("answer", None)
        keep_in_url()


def as_column(cells: list[object]) -> pd.Series:
    """Whole numbers stay whole beside nulls, and become text where 64 bits cannot hold them."""
    if any(isinstance(cell, int) and abs(cell) >= 2**63 for cell in cells):
        cells = [None if cell is None else str(cell) for cell in cells]
    return pd.Series(pd.array(cells))


def answer(sql: str) -> console.Result | str:
    try:
        return console.run(warehouse_path(), sql, LIMITS)
    except WarehouseError as error:
        return str(error)


def show_answer(result: console.Result | str) -> None:
    if isinstance(result, str):
        st.error("The query gave no result.")
        st.code(result, language=None, wrap_lines=True)
        return
    count = len(result.rows)
    if result.has_more_rows:
        st.warning(
            f"Only the first {count:,} rows are shown and downloaded. `undercount sql` gives them all."
        )
    if result.has_cut_cells:
        st.warning(f"Values longer than {LIMITS.cell_characters:,} characters are cut, and end in …")
    frame = pd.DataFrame(
        {name: as_column([row[place] for row in result.rows]) for place, name in enumerate(result.columns)}
    )
    st.caption(f"{count:,} row{'' if count == 1 else 's'}")
    st.dataframe(frame, hide_index=True, placeholder="null")
    download(frame, "query")


def editor() -> None:
    examples = cached(offered.examples)
    st.selectbox(
        "Examples",
        examples,
        index=None,
        placeholder="Start from an example",
        key="example",
        on_change=lambda: load(examples.get(st.session_state["example"])),
    )
    restore(next(iter(examples.values()), "show tables"))
    # In a form, the text would reach us only when it was run.
    sql = st.text_area("Query", key="sql", height=300, on_change=keep)
    # A link fills in the query, and only this button runs it.
    if st.button("Run", type="primary", on_click=keep_in_url, shortcut="Mod+Enter"):
        with st.spinner("Running"):
            st.session_state["answer"] = build(), answer(sql)
    if "answer" in st.session_state:
        answered_on, result = st.session_state["answer"]
        if answered_on != build():
            st.info("The warehouse has been refreshed since this result. Run the query again.")
        show_answer(result)


def table_browser() -> None:
    st.subheader("Tables", anchor=False)
    tables = query("select table_name, comment from duckdb_tables() where schema_name = 'marts' order by 1")
    descriptions = dict(zip(tables["table_name"], tables["comment"].fillna(""), strict=True))
    main = [name for name in methods()["main_marts"].iloc[0].split(", ") if name in descriptions]
    table = choose(
        "Table in marts",
        "table",
        dict.fromkeys([*main, *descriptions]),
        name=lambda name: f"\u2605 {name}" if name in main else name,
    )
    st.caption(f"\u2605 Most people need only {plain(listed(main))}.")
    st.text(descriptions[table])
    st.button("Query this table", on_click=load, args=(f"select *\nfrom marts.{table}\nlimit 100",))
    columns = query(
        """
        select column_name, lower(data_type), coalesce(comment, '')
        from duckdb_columns() where schema_name = 'marts' and table_name = ? order by column_index
        """,
        table,
    )
    described = columns.map(plain).itertuples(index=False)
    st.markdown("\n".join(f"- **{name}** :gray[{kind}] {words}" for name, kind, words in described))


st.title("SQL", anchor=False)
st.caption(
    f"Ask the warehouse anything in DuckDB's SQL. It is read-only, reaches no other file, and stops at "
    f"{LIMITS.seconds:g} seconds or {LIMITS.rows:,} rows. After a run, the page's address holds your query."
)
editor()
table_browser()
script = Path(console.__file__).with_name("editor.js").read_text(encoding="utf-8")
st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)

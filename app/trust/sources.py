"""Who published each source, on what terms, and how fresh it is."""

import pandas as pd
import streamlit as st

from app.data import query
from app.widgets.downloads import download
from app.widgets.text import plain, table
from undercount._answers.words import day


def age(loaded_at: pd.Timestamp) -> str:
    days = (pd.Timestamp.now("UTC").date() - loaded_at.date()).days
    return "today" if days <= 0 else "yesterday" if days == 1 else f"{days:,} days ago"


def show() -> None:
    files = query("from marts.sources")
    last_days = query(
        """
        select source, max(date) as last_day from marts.reports_daily group by source
        union all select 'cdc_serology', max(date) from marts.antibody_surveys
        union all select 'hhs', max(date) from marts.admissions_daily
        """
    ).set_index("source")["last_day"]
    st.markdown("Credit these publishers, and keep to their terms, when you use the estimates.")
    for source, group in files.groupby("source"):
        publisher, licence = ("; ".join(group[name].dropna().unique()) for name in ("publisher", "licence"))
        simulated = group["is_simulated"].any()
        credit = "Simulated, not from any publisher" if simulated else publisher or "Publisher not recorded"
        facts = [
            "" if simulated else f"Licence: {(licence or 'not recorded').rstrip('.')}.",
            f"Loaded {age(group['loaded_at'].max())}.",
            f"Data through {day(last_days[source])}." if pd.notna(last_days.get(source)) else "",
        ]
        st.markdown(f"**{plain(source)}** \u00b7 {plain(credit)}  \n:gray[{plain(' '.join(facts))}]")
    with st.expander("Files and checksums"):
        table(files[["source", "file_name", "row_count", "loaded_at", "address", "sha256"]])
    download(files, "Sources")

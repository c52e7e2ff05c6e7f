"""How far to trust each method: against surveys, later reports, each other and the papers; and its fits."""

import streamlit as st

from app.parts.method_page import show_section
from app.trust import countries, disagreement, fits, papers, scorecard, sources, summary, track_record

st.title("Trust", anchor=False)
# A link from before there was a verdict names a survey or a method, and no section.
if "section" not in st.query_params and {"yardstick", "scored"} & set(st.query_params):
    st.query_params["section"] = "surveys"
show_section(
    {
        "Verdict": summary.show,
        "Surveys": scorecard.show,
        "Countries": countries.show,
        "Track record": track_record.show,
        "Disagreement": disagreement.show,
        "Papers": papers.show,
        "Fits": fits.show,
        "Sources": sources.show,
    }
)

"""The pages, which Streamlit runs as scripts. A file's name is its route."""

"""The script that Streamlit runs, from the top, after every click."""

from dashboard.app.page import show_page

show_page()

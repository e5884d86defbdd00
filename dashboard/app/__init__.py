"""The Streamlit app: a thin layer over `solver` and `dashboard.views`. `main.py` is its script."""

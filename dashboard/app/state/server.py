"""What all tabs share: the store of their work, and the kernels that their runs need."""

import threading
import time

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.app.state.desk import Desk, Notice
from dashboard.app.state.samples import problem_of
from dashboard.app.state.store import KEPT_HOURS, Store
from sample_data import SAMPLES
from solver.solving import prepare
from solver.workbench import Workspace

_KEY = "work"
_SECONDS_BETWEEN_RELEASES = 300

_GONE = Notice(
    "warning",
    "The work at this address is no longer on the server, which keeps it until it restarts, or for "
    f"{KEPT_HOURS} hours after its tab closes. If you saved it, open the file under Workspace.",
)


def desk_of_this_tab() -> Desk:
    context = get_script_run_ctx()
    assert context is not None
    store, tab = _start_serving(), context.session_id
    # The session goes first because the browser's Back button takes the key out of the address.
    key = st.session_state.get(_KEY) or st.query_params.get(_KEY)
    if key and (claimed := store.claim(key, tab)):
        key, desk = claimed
    else:
        desk = Desk(Workspace(problem_of(SAMPLES[0])), notice=_GONE if key else None)
        key = store.add(desk, tab)
    st.session_state[_KEY] = key
    if st.query_params.get(_KEY) != key:
        st.query_params[_KEY] = key
    return desk


@st.cache_resource(show_spinner=False)
def _start_serving() -> Store[Desk]:
    store: Store[Desk] = Store(_is_open)
    threading.Thread(target=prepare, daemon=True).start()
    threading.Thread(target=_keep_releasing, args=(store,), daemon=True).start()
    return store


def _is_open(tab: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(tab)


def _keep_releasing(store: Store[Desk]) -> None:
    while True:
        time.sleep(_SECONDS_BETWEEN_RELEASES)
        store.release_abandoned()

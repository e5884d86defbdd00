"""What all tabs share: their work, in memory and on disk, and the kernels that their runs need."""

import atexit
import re
import secrets
import threading
import time
from functools import partial
from itertools import count

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.app.state import runs
from dashboard.app.state.autosave import Autosave
from dashboard.app.state.desk import Desk, Notice, action
from dashboard.app.state.samples import problem_of
from dashboard.app.state.shelf import KEPT_DAYS, Saved, Shelf, data_folder
from dashboard.app.state.store import Store
from sample_data import SAMPLES
from solver import InputError
from solver.solving import prepare
from solver.workbench import Workspace

BROWSER_COOKIE = "dispersa-browser"

_KEY = "work"
_SECONDS_BETWEEN_SAVES, _SAVES_BETWEEN_TIDYING = 0.5, 600

_GONE = Notice(
    "warning",
    "Nothing is saved at this address, so the page starts from the sample. Work is kept from its "
    f"first change until {KEPT_DAYS} days after its last use, unless it is deleted.",
)


def desk_of_this_tab() -> Desk:
    # The session goes first because the browser's Back button takes the key out of the address.
    key = st.session_state.get(_KEY) or st.query_params.get(_KEY)
    key, desk = (key and _serving().store.claim(key, this_tab())) or _new_desk(key)
    desk.browser = this_browser()
    st.session_state[_KEY] = key
    if st.query_params.get(_KEY) != key:
        st.query_params[_KEY] = key
    return desk


def this_tab() -> str:
    context = get_script_run_ctx()
    assert context is not None
    return context.session_id


def this_browser() -> str:
    """The secret in its cookie. A browser without one gets a new secret, which the page sets."""
    sent = str(st.context.cookies.get(BROWSER_COOKIE))
    secret = sent if re.fullmatch("[0-9a-f]{32}", sent) else secrets.token_hex(16)
    return st.session_state.setdefault(BROWSER_COOKIE, secret)


def other_work() -> list[Saved]:
    """What this browser has saved at other addresses, newest first."""
    here = st.session_state.get(_KEY)
    return [saved for saved in _serving().shelf.recent(this_browser()) if saved.key != here]


def go_to(saved: Saved, _: Desk | None = None) -> None:
    st.session_state[_KEY] = saved.key


@action
def delete(desk: Desk, saved: Saved) -> None:
    _serving().delete(saved.key)
    desk.notice = Notice("good", f"Deleted the saved work with {saved.title}.")


@action
def delete_this_work(desk: Desk) -> None:
    before, blank = desk.workspace, _blank_workspace()
    desk.saved = before
    _serving().delete(st.session_state[_KEY])
    desk.replace_all(blank)
    desk.saved, desk.saving_fault = blank, ""
    runs.solve_for_first_visit(desk)
    desk.offer_back(before, "good", "This work is deleted, and the page starts from the sample.")


def redraw(tab: str) -> None:
    """Streamlit has no public way to tell an idle page of news, and an idle page must not poll."""
    if runtime.exists() and (
        found := runtime.get_instance()._session_mgr.get_active_session_info(tab)
    ):
        session = found.session
        session._event_loop.call_soon_threadsafe(session.request_rerun, session._client_state)


def _new_desk(key: str | None) -> tuple[str, Desk]:
    """With the work that is saved under the key, or else with the sample."""
    serving = _serving()
    try:
        workspace = serving.shelf.open(key) if key else None
    except InputError as error:
        notice: Notice | None = Notice("bad", f"The saved work cannot be opened. {error}")
    else:
        if workspace:
            desk = Desk(workspace, saved=workspace)
            return serving.store.add(desk, this_tab(), key), desk
        notice = _GONE if key else _offer_of_recent_work()
    blank = _blank_workspace()
    desk = Desk(blank, saved=blank, notice=notice)
    runs.solve_for_first_visit(desk)
    return serving.store.add(desk, this_tab()), desk


def _blank_workspace() -> Workspace:
    return Workspace(problem_of(SAMPLES[0]))


def _offer_of_recent_work() -> Notice | None:
    for saved in other_work()[:1]:
        text = f"Your work of {saved.date} is saved: {saved.title}."
        return Notice("fair", text, ("Continue that work", partial(go_to, saved)))
    return None


@st.cache_resource(show_spinner=False)
def _serving() -> Autosave:
    autosave = Autosave(Store(_is_open), Shelf(data_folder()), redraw)
    autosave.shelf.tidy()
    threading.Thread(target=prepare, daemon=True).start()
    threading.Thread(target=_keep_house, args=(autosave,), daemon=True).start()
    atexit.register(autosave.save_changes)
    return autosave


def _is_open(tab: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(tab)


def _keep_house(autosave: Autosave) -> None:
    for turn in count(1):
        time.sleep(_SECONDS_BETWEEN_SAVES)
        autosave.save_changes()
        if turn % _SAVES_BETWEEN_TIDYING == 0:
            autosave.store.release_abandoned()
            autosave.shelf.tidy()

import errno
import os
import time
from dataclasses import replace

import pytest
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from dashboard.app.header.workspace import _file_of
from dashboard.app.state import autosave as autosaving
from dashboard.app.state.autosave import Autosave
from dashboard.app.state.desk import Desk
from dashboard.app.state.shelf import KEPT_DAYS, Shelf
from dashboard.app.state.store import Store
from solver import InputError, Points, Problem, Shares
from solver.workbench import Workspace, workspace_json

WORK = Workspace(Problem(Points.at([(0, 0), (1, 0)]), Shares(("A",), ("p",), [[1]])))
FIRST, SECOND, THIRD = (digit * 24 for digit in "123")


@pytest.fixture
def shelf(tmp_path):
    return Shelf(tmp_path / "data")


def keys(shelf, browser="mine"):
    return [saved.key for saved in shelf.recent(browser)]


def age(shelf, key, days):
    os.utime(shelf.folder / f"{key}.json", (time.time() - 86400 * days,) * 2)


def test_work_is_private_and_offered_only_to_the_browser_that_made_it(shelf):
    shelf.save(FIRST, "mine", WORK)
    shelf.save(SECOND, "theirs", WORK)
    shelf.save(FIRST, "theirs", WORK)
    assert (keys(shelf), keys(shelf, "theirs")) == ([FIRST], [SECOND])
    assert not any(file.stat().st_mode & 0o077 for file in (shelf.folder, *shelf.folder.iterdir()))


def test_an_address_can_name_nothing_but_saved_work(shelf):
    shelf.save(FIRST, "mine", WORK)
    assert shelf.open(FIRST).problem.shares.companies == ("A",)
    assert shelf.open(SECOND) is shelf.open(f"../work/{FIRST}") is None


def test_old_work_goes_and_other_files_stay(shelf):
    for key, days in (FIRST, KEPT_DAYS + 1), (SECOND, KEPT_DAYS - 1):
        shelf.save(key, "mine", WORK)
        age(shelf, key, days)
    (shelf.folder / "notes.json").touch()
    age(shelf, "notes", 1000)
    shelf.tidy()
    assert {file.stem for file in shelf.folder.iterdir()} == {SECOND, "notes"}


def test_at_the_cap_the_work_that_was_used_longest_ago_goes(tmp_path):
    shelf = Shelf(tmp_path, most_bytes=2 * len(workspace_json(WORK)))
    for key, days in (FIRST, 2), (SECOND, 1):
        shelf.save(key, "mine", WORK)
        age(shelf, key, days)
    shelf.open(FIRST)
    shelf.save(THIRD, "mine", WORK)
    assert set(keys(shelf)) == {FIRST, THIRD}


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    shelf = Shelf(tmp_path / "file")
    with pytest.raises(InputError, match="Cannot make"):
        shelf.save(FIRST, "mine", WORK)
    assert (shelf.open(FIRST), keys(shelf)) == (None, [])


@pytest.mark.parametrize("cause", [errno.ENOSPC, errno.EROFS])
def test_a_failing_disk_keeps_the_last_save_and_is_reported_until_it_recovers(
    shelf, monkeypatch, cause
):
    def fail(_):
        raise OSError(cause, os.strerror(cause))

    monkeypatch.setattr(autosaving, "_SECONDS_BETWEEN_TRIES", 0)
    told, desk = [], Desk(WORK, browser="mine")
    autosave = Autosave(Store(lambda _: True), shelf, told.append)
    key = autosave.store.add(desk, "tab")
    autosave.save_changes()
    desk.workspace = WORK.with_problem(replace(WORK.problem, tau=0.5))
    with monkeypatch.context() as broken:
        broken.setattr(os, "fsync", fail)
        autosave.save_changes()
        autosave.save_changes()
    assert os.strerror(cause) in desk.saving_fault
    assert (told, shelf.open(key).problem.tau) == (["tab"], 0.05)
    autosave.save_changes()
    assert (desk.saving_fault, len(told), shelf.open(key).problem.tau) == ("", 2, 0.5)


def test_the_refusal_to_save_too_large_a_workspace_becomes_a_notice(monkeypatch):
    monkeypatch.setattr("solver.workbench.storage.envelope.MAX_FILE_BYTES", 100)
    desk = Desk(WORK)
    with pytest.raises(InputError):
        _file_of(desk, "tab")
    assert "Delete some scenarios first" in desk.notice.text


def test_an_upload_leaves_streamlits_memory_once_it_is_taken(page, monkeypatch):
    held, add = [], MemoryUploadedFileManager.add_file
    monkeypatch.setattr(
        MemoryUploadedFileManager, "add_file", lambda *args: held.append(args[0]) or add(*args)
    )
    page.load_points("x,y\n1,1\n2,2\n")
    assert len(page.desk.problem.points) == 2
    assert held and not any(manager.get_stats() for manager in held)

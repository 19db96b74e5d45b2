"""The same work as libsvn.js, through pysvn."""

import json
import sys
import tempfile
import time
from collections.abc import Callable, Iterable

import pysvn

Data = Callable[[], Iterable[str]]


def log(task: dict, client: pysvn.Client) -> Data:
    entries = client.log(task["url"], discover_changed_paths=True)

    def data() -> Iterable[str]:
        for entry in entries:
            revision = entry.revision.number
            if revision > 0:
                yield f"{revision} {entry.author} {int(entry.date)} {entry.message}"
                yield from (f"{revision} {change.action} {change.path}" for change in entry.changed_paths)

    return data


def logs(task: dict, client: pysvn.Client) -> Data:
    found = [client.log(url) for url in task["urls"]]
    return lambda: (f"{entry.revision.number} {entry.author} {entry.message}" for entries in found for entry in entries)


def change(revision: int) -> dict:
    """The arguments that `svn diff -c` stands for."""
    start, end = (pysvn.Revision(pysvn.opt_revision_kind.number, number) for number in (revision - 1, revision))
    head = pysvn.Revision(pysvn.opt_revision_kind.head)
    return {"peg_revision": head, "revision_start": start, "revision_end": end, "ignore_ancestry": True}


def diffs(task: dict, client: pysvn.Client) -> Data:
    found = [client.diff_peg(tempfile.gettempdir(), task["url"], **change(number)) for number in task["revisions"]]
    return lambda: (part for diff in found for part in diff.split("Index: "))


def summaries(task: dict, client: pysvn.Client) -> Data:
    found = [client.diff_summarize_peg(task["url"], **change(number)) for number in task["revisions"]]
    return lambda: (f"{item.path} {item.summarize_kind}" for summary in found for item in summary)


def commits(task: dict, client: pysvn.Client) -> Data:
    for path in task["paths"]:
        with open(path, "a", encoding="utf-8") as file:
            file.write("One more line\n")
        client.checkin(path, "Edit")
    return list


def cat(task: dict, client: pysvn.Client) -> Data:
    contents = [client.cat(url) for url in task["urls"]]
    return lambda: (content.decode() for content in contents)


def status(task: dict, client: pysvn.Client) -> Data:
    entries = client.status2(task["wc"], get_all=True)
    return lambda: (f"{entry.path} {entry.node_status} {entry.changed_revision.number}" for entry in entries)


def checkout(task: dict, client: pysvn.Client) -> Data:
    client.checkout(task["url"], task["out"])
    return list


def export(task: dict, client: pysvn.Client) -> Data:
    client.export(task["url"], task["out"])
    return list


def listing(task: dict, client: pysvn.Client) -> Data:
    entries = client.list(task["url"], depth=pysvn.depth.infinity)
    return lambda: (f"{entry.repos_path} {entry.kind} {entry.created_rev.number}" for entry, _ in entries)


def annotate(task: dict, client: pysvn.Client) -> Data:
    files = [client.annotate(url) for url in task["urls"]]
    return lambda: (f"{line['number'] + 1} {line['revision'].number} {line['line']}" for lines in files for line in lines)


def checkin(task: dict, client: pysvn.Client) -> Data:
    client.checkin(task["wc"], "Edit")
    return list


def transaction(task: dict, _: pysvn.Client) -> Data:
    txn = pysvn.Transaction(task["repo"], task["name"], is_revision=task["isRevision"])
    contents = [txn.cat(path) for path in txn.changed()]
    return lambda: contents


task = json.loads(sys.argv[1])
work = listing if task["work"] == "list" else globals()[task["work"]]
start = time.perf_counter()
results = work(task, pysvn.Client(task["configDir"]))
ms = (time.perf_counter() - start) * 1000
json.dump({"ms": ms, "data": list(results())}, sys.stdout)

"""Configures nbconvert for "bondsmile render", from settings.json in the same folder."""

import json
import os
import re
import signal
from pathlib import Path

session = Path(__file__).parent
settings = json.loads((session / "settings.json").read_text(encoding="utf-8"))

# The folder of the kernel's generated program.
kernel_folder = re.compile(r"/[^\s\"'<>]*/gonb_[0-9a-f]{8}/")


def portable(value):
    """Returns an output, or a part of one, with paths made relative."""
    if isinstance(value, str):
        value = value.replace(settings["project"] + os.sep, "")
        # On a figure's base64, which is one long word full of slashes, the search would take seconds.
        return kernel_folder.sub("", value) if "/gonb_" in value else value
    if isinstance(value, dict):
        return type(value)({key: portable(item) for key, item in value.items()})
    return value


def tidy(cell, cell_index, execute_reply):
    """Leaves only what is the same on every run and machine, so that results can be committed."""
    cell.metadata.pop("execution", None)
    cell.outputs = [portable(output) for output in cell.outputs]


def record_failure(cell, cell_index, execute_reply):
    if "raises-exception" in cell.metadata.get("tags", []):
        return
    reply = execute_reply["content"]
    failure = {
        "number": cell.execution_count,
        "source": cell.source,
        "stderr": "".join(output.text for output in cell.outputs if output.get("name") == "stderr"),
        "message": reply.get("evalue", ""),
    }
    (session / "failure.json").write_text(json.dumps(portable(failure)), encoding="utf-8")


# Dying on the spot would orphan the kernel; an exception makes nbconvert stop it.
signal.signal(signal.SIGTERM, signal.default_int_handler)

execute = get_config().ExecutePreprocessor
execute.kernel_name = settings["kernel"]
execute.timeout = settings["timeout"]
execute.interrupt_on_timeout = True
execute.error_on_timeout = {
    "ename": "Timeout",
    "evalue": f"it ran longer than {settings['timeout']} s; --timeout raises the limit",
    "traceback": [],
}
execute.record_timing = False
execute.coalesce_streams = True
execute.on_cell_error = record_failure
execute.on_cell_executed = tidy

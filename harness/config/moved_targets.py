"""The `_target_` paths of earlier releases, which stored runs and users' copies of YAML files still hold."""

_MOVED = {
    "harness.runtime.machine.Machine": "harness.engines.machine.Host",
    "harness.runtime.model.profile.Profile": "harness.engines.model.profile.Profile",
    "harness.runtime.cell.profile.CellProfile": "harness.engines.cell.profile.CellProfile",
}


def current_target(path: str) -> str:
    return _MOVED.get(path.replace(":", "."), path)

# This computer. Its times are measured.
_target_: harness.engines.machine.Host

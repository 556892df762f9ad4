"""The Team in virtual time: the same kernels really run, and a machine profile prices what they do."""

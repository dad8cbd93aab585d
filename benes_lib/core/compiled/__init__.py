"""The compiled parts that the simulators share. Importing any of them loads numba.

A kernel may call compiled code only from its own file and from this folder: these are the
sources whose edits invalidate its cache.
"""

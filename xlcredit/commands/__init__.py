"""The commands, a module each. A module's docstring is its help.

`configure(parser)` adds its flags, and `run(arguments)` returns the exit status. Every module is
imported to build the help, so each imports what is heavy inside `run`.
"""

"""The command line: a module for each command, with a function ``main(arguments) -> exit status``."""

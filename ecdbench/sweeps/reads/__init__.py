"""The files that a user's component reads and the programs that it runs, however it names them."""

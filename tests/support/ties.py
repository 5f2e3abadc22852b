"""Ties as a dense matrix."""

from scipy import sparse


def dense(ties):
    shape = (len(ties.nodes),) * 2
    return sparse.csr_array((ties.strengths, ties.others, ties.start), shape=shape).toarray().astype(float)

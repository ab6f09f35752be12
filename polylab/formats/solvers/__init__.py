"""The LP and MPS files of solvers and modelling languages."""

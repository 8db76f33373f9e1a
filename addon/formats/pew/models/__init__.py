"""Arma's models (.p3d), and the shapes that stand in for those that are not there."""

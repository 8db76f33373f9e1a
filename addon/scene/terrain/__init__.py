"""A grid of heights: what Warcraft III's and Arma's ground share."""

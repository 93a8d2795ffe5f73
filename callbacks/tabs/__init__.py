"""A package a tab. `menu` lists them."""

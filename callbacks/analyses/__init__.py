"""What a tab, its command and its Python function share: the options, and the engine's inputs for them."""

"""An island's objects: what `scene.placed` must know of Arma, and the file's list."""

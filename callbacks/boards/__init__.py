"""Boards: a room's options on one trade-off plot. A tab joins with a `declaration.OnBoard` as `Tab.board`."""

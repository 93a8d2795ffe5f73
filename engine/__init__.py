"""The science: typed, frozen inputs go into plain functions and labelled results come out."""

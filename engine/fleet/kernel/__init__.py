"""The same equations, compiled and tuned to run four models abreast."""

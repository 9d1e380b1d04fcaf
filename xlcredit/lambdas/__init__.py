"""Our functions as LAMBDA names, traced from the kernels, and the workbooks that hold them."""

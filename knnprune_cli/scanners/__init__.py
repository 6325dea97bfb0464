"""The hot loops of the file formats, in Cython. They follow the conventions of `knnprune.kernel`."""

# pkgbuild runs this in the checkout, before it copies the package to build it.
stopifnot(system2("sh", "configure") == 0)

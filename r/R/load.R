# Joins the suggested packages, whether they are loaded before this one or after it.

when_loaded <- function(package, action) {
  setHook(packageEvent(package, "onLoad"), action)
  if (isNamespaceLoaded(package)) action()
}

.onLoad <- function(libname, pkgname) {
  when_loaded("parsnip", register_parsnip)
  when_loaded("sparklyr", function(...) sparklyr::register_extension(pkgname))
  options(marginaleffects_model_classes = union(getOption("marginaleffects_model_classes"), "qrp"))
  reg.finalizer(the, function(...) qrp_stop(), onexit = TRUE)
}

.onUnload <- function(libpath) {
  qrp_stop()
}

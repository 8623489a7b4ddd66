# This release of Deno can compile with itself as the runtime, so nothing else has to be downloaded.
set_up() {
  from_conda deno 1.41.0
}

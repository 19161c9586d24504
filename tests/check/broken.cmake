# Collectors with one fault each. `midden check` must catch every one, with a report that matches
# the pattern, and shrink the failure to at most 20 operations.

function(expect_caught name pattern)
  add_test(NAME check_catches_${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/catch.sh
                                              $<TARGET_FILE:midden> $<TARGET_FILE:plugin_${name}> ${pattern} ${ARGN})
endfunction()

# A copy of a correct collector, in which the text `right` becomes `wrong`.
function(mutant name source right wrong)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
  file(READ ${source} correct)
  string(REPLACE "${right}" "${wrong}" faulty "${correct}")
  if(faulty STREQUAL correct)
    message(FATAL_ERROR "${source} no longer contains the text that ${name} replaces")
  endif()
  file(GENERATE OUTPUT ${name}.c CONTENT "${faulty}")
  plugin(${name} ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
  target_compile_options(plugin_${name} PRIVATE -w)
  set_target_properties(plugin_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endfunction()

function(broken name pattern source right wrong)
  mutant(${name} ${source} "${right}" "${wrong}")
  expect_caught(${name} ${pattern})
endfunction()

function(tampered name pattern base hook replacement)
  plugin(${name} collectors/tampered.c)
  target_compile_definitions(plugin_${name} PRIVATE BASE="${base}" HOOK=${hook} TAMPER=${replacement})
  expect_caught(${name} ${pattern} ${ARGN})
endfunction()

set(lost "should hold|lost objects|is gone|has changed|crashed|verification failed|finalized|reachable|key is alive|lost its identity")

broken(marks_not_cleared "${lost}|kept garbage" ${simple}
  "*(uint64_t *)cell &= ~(uint64_t)MARKED;" "")
broken(last_slot_skipped ${lost} ${simple}
  "mdn_gc_visit_slots(self->stack[--self->depth], mark, self);"
  "mdn_value object = self->stack[--self->depth];
   for (size_t slot = 0; slot + 1 < mdn_slot_count(object); slot++)
       if (mdn_is_ref(mdn_slots(object)[slot])) mark(self, mdn_gc_slots(object) + slot);")

# A sanitizer stops the others before the check can, and its reports make shrinking slow.
if(MIDDEN_SANITIZE)
  return()
endif()

# The Store keeps a small object's initial fields within its own state while it collects.
broken(fields_not_kept ${lost} ${simple}
  "if (mdn_gc_is_outside(*slot)) {"
  "size_t malloc_usable_size(void *block);
   if ((uintptr_t)slot - (uintptr_t)self->store < malloc_usable_size(self->store)) return;
   if (mdn_gc_is_outside(*slot)) {")
broken(overflow_ignored ${lost} ${simple} "self->overflowed = true;" "")
broken(outside_not_reached ${lost} ${simple} "mdn_gc_reach_outside(self->store, *slot);" "")
broken(dead_called_survivors "${lost}|left ephemeron" ${simple}
  "& MARKED ? object : MDN_NONE" "? object : MDN_NONE")
broken(bytes_miscounted "miscounted" ${simple} "(size_t)(dead - cell);" "(size_t)(dead - cell) - 8;")
broken(pages_never_returned "failed, though only" ${simple}
  "mdn_gc_unmap(self->store, each, sizeof(page));" "")
broken(crashes "crashed" ${simple}
  "*mdn_header(*slot) |= MARKED;"
  "*mdn_header(*slot) |= MARKED; if (mdn_slot_count(*slot) == 3) abort();")
broken(hangs_on_cycles "hangs" ${simple}
  "} else if (!(*mdn_header(*slot) & MARKED)) {"
  "} else if (!(*mdn_header(*slot) & MARKED) || mdn_slot_count(*slot) == 2) {")

broken(root_not_rewritten ${lost} ${moving}
  "static void collect(void *context, mdn_collection *collection) {"
  "static void evacuate_copy(void *self, mdn_value *slot) { evacuate(self, &(mdn_value){slot->bits}); }
   #define mdn_gc_visit_roots(store, scope, visit, self) mdn_gc_visit_roots(store, scope, evacuate_copy, self)
   static void collect(void *context, mdn_collection *collection) {")
broken(shared_copied_twice "split in two" ${moving}
  "if (!mdn_is_ref(survivor(self, *slot))) {"
  "if (*mdn_header(*slot) & MDN_HEADER_FORWARDED && !mdn_slot_count(survivor(self, *slot))) {
       mdn_value first = survivor(self, *slot);
       cell *second = require(malloc(sizeof *second + mdn_object_size(first)));
       *slot = mdn_object_at(memcpy(second->object, mdn_header(first), mdn_object_size(first)));
       return;
   }
   if (!mdn_is_ref(survivor(self, *slot))) {")
broken(barrier_dropped ${lost} ${moving} "mdn_gc_set_barrier(store, CLEAN);" "")
broken(large_fields_not_remembered ${lost} ${moving} "if (mdn_gc_is_outside(object)) {"
  "if (mdn_gc_is_outside(object)) *mdn_header(object) |= CLEAN; if (false) {")
broken(pinned_moved "must not move" ${moving} "MDN_TRAIT_MOVING | " "")
broken(limit_ignored "count against the heap limit" ${moving}
  "#include <string.h>"
  "#include <string.h>
   #define mdn_gc_commit(store, bytes) true
   #define mdn_gc_uncommit(store, bytes)")

tampered(count_too_low ${lost} refcount write miss_increment)
tampered(count_too_high "kept garbage|count is" refcount write miss_decrement)
tampered(cycles_leaked "kept garbage" refcount collect collect_cheaply)
tampered(generational_barrier_dropped ${lost} generational write ignore_write)
# The shortest slices keep the clock out of these two, so that they fail alike on every run.
tampered(snapshot_barrier_dropped ${lost} incremental write ignore_write --pause-target=1ns)
tampered(weak_read_not_shaded ${lost} incremental reveal NULL --pause-target=1ns)

# Only large scripts find these, and shrinking those takes too long for a test.
mutant(remembered_set_bounded ${moving} "size_t count = self->remembered_count++;"
  "if (self->remembered_count == 1024) return; size_t count = self->remembered_count++;")
mutant(pages_never_freed ${simple}
  "mdn_gc_unmap(self->store, each, sizeof(page));" "mdn_gc_uncommit(self->store, sizeof(page));")
midden_unit_test(check_at_scale SOURCES scale.c LIBRARIES midden_stress)
add_dependencies(test_check_at_scale check_plugins)
set_target_properties(test_check_at_scale PROPERTIES ENABLE_EXPORTS ON)
target_compile_definitions(test_check_at_scale PRIVATE PLUGINS="${CMAKE_CURRENT_BINARY_DIR}")

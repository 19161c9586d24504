#include "runtime/explain/census.h"

#include "interp/values/value.h"
#include "runtime/output/program.h"

#include <midden/weak.h>
#include <stdlib.h>

enum { PAGE_BYTES = 4096, REGION_BYTES = 64 * 1024 };

static const char series_letters[] = "ECT#";

void census_add(object_census *census, mdn_value object, bool is_backstage) {
    if (census->count == census->capacity) {
        census->capacity = census->capacity ? 2 * census->capacity : 64;
        census->entries =
            program_require(realloc(census->entries, census->capacity * sizeof(census_entry)));
    }
    uint64_t identity = mdn_store_identity(census->store, object);
    program_require(identity ? census : NULL);
    uint16_t type = mdn_type(object);
    size_t series = type == TYPE_FRAME ? 0 : type == TYPE_CLOSURE ? 1 : type == TYPE_THUNK ? 2 : 3;
    census->entries[census->count++] =
        (census_entry){.identity = identity,
                       .object = object,
                       .number = is_backstage ? 0 : ++census->numbers[series],
                       .is_backstage = is_backstage,
                       .series = series_letters[series]};
}

void census_update(object_census *census) {
    size_t kept = 0;
    for (size_t index = 0; index < census->count; index++) {
        census_entry entry = census->entries[index];
        entry.object = mdn_store_find(census->store, entry.identity);
        if (mdn_is_ref(entry.object)) {
            census->entries[kept++] = entry;
        }
    }
    census->count = kept;
}

static int compare_identity(const void *key, const void *entry) {
    uint64_t wanted = *(const uint64_t *)key;
    uint64_t found = ((const census_entry *)entry)->identity;
    return (wanted > found) - (wanted < found);
}

census_entry *census_find(const object_census *census, mdn_value value) {
    if (!mdn_is_ref(value) || census->count == 0 || mdn_is_unmeasured(value)) {
        return NULL;
    }
    uint64_t identity = mdn_store_identity(census->store, value);
    return bsearch(&identity, census->entries, census->count, sizeof(census_entry),
                   compare_identity);
}

short_text census_label(object_census *census, const census_entry *entry) {
    if (entry->number == 0) {
        size_t series = (size_t)(strchr(series_letters, entry->series) - series_letters);
        census->entries[entry - census->entries].number = ++census->numbers[series];
    }
    return format_label("%c%u", entry->series, entry->number);
}

short_text census_place(object_census *census, mdn_value object) {
    uintptr_t address = (uintptr_t)mdn_header(object);
    size_t region = 0;
    while (region < census->region_count && address - census->regions[region] >= REGION_BYTES) {
        region++;
    }
    if (region == CENSUS_REGIONS) {
        return format_label("%p", (void *)address);
    }
    if (region == census->region_count) {
        census->regions[census->region_count++] = address / PAGE_BYTES * PAGE_BYTES;
    }
    return format_label("%c+%zu", (int)('A' + region), (size_t)(address - census->regions[region]));
}

void census_destroy(object_census *census) {
    free(census->entries);
}

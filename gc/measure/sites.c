#include "gc/measure/sites.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static uint64_t hash_of(const char *key, size_t key_bytes) {
    uint64_t hash = key_bytes;
    for (size_t offset = 0; offset + sizeof hash <= key_bytes; offset += sizeof hash) {
        uint64_t word;
        memcpy(&word, key + offset, sizeof word);
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 32;
    }
    for (size_t offset = key_bytes - key_bytes % sizeof hash; offset < key_bytes; offset++) {
        hash = hash * 31 + (uint8_t)key[offset];
    }
    return hash;
}

static void link_site(site_table *table, site *entry) {
    site **bucket = &table->buckets[entry->hash & (table->bucket_count - 1)];
    entry->next = *bucket;
    *bucket = entry;
    table->count++;
}

static bool grow(site_table *table) {
    site_table grown = {.bucket_count = table->bucket_count ? 2 * table->bucket_count : 64};
    grown.buckets = calloc(grown.bucket_count, sizeof(site *));
    if (!grown.buckets) {
        return false;
    }
    for (site *entry = sites_next(table, NULL), *next; entry; entry = next) {
        next = sites_next(table, entry);
        link_site(&grown, entry);
    }
    free(table->buckets);
    *table = grown;
    return true;
}

site *sites_intern(site_table *table, const void *key, size_t key_bytes) {
    if (table->count == table->bucket_count && !grow(table)) {
        return NULL;
    }
    uint64_t hash = hash_of(key, key_bytes);
    site *entry = table->buckets[hash & (table->bucket_count - 1)];
    for (; entry; entry = entry->next) {
        if (entry->key_bytes == key_bytes && memcmp(entry->key, key, key_bytes) == 0) {
            return entry;
        }
    }
    entry = malloc(sizeof *entry + key_bytes);
    if (entry) {
        *entry = (site){.hash = hash, .key_bytes = key_bytes};
        memcpy(entry->key, key, key_bytes);
        link_site(table, entry);
    }
    return entry;
}

site *sites_next(const site_table *table, const site *previous) {
    site *next = previous ? previous->next : NULL;
    size_t bucket = previous ? (previous->hash & (table->bucket_count - 1)) + 1 : 0;
    for (; !next && bucket < table->bucket_count; bucket++) {
        next = table->buckets[bucket];
    }
    return next;
}

void sites_destroy(site_table *table) {
    for (site *entry = sites_next(table, NULL), *next; entry; entry = next) {
        next = sites_next(table, entry);
        free(entry);
    }
    free(table->buckets);
    *table = (site_table){0};
}

#include "base/backtrace.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <fcntl.h>
#include <link.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

unwinder unwinder_open(void) {
    unwinder tool = {dlopen("libunwind.so.8", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE), backtrace};
    void *function = tool.library ? dlsym(tool.library, "unw_backtrace") : NULL;
    if (function) {
        tool.capture = (int (*)(void **, int))function;
    }
    return tool;
}

void unwinder_close(unwinder *tool) {
    if (tool->library) {
        dlclose(tool->library);
    }
    tool->library = NULL;
}

__attribute__((noinline)) size_t backtrace_capture(const unwinder *tool, void **addresses,
                                                   size_t capacity) {
    int count = tool->capture(addresses, (int)capacity);
    if (count <= 1) {
        return 0;
    }
    memmove(addresses, addresses + 1, (size_t)(count - 1) * sizeof *addresses);
    return (size_t)(count - 1);
}

typedef struct code_place {
    const char *module; /* a path that can be opened */
    const char *module_name;
    uintptr_t offset;
} code_place;

static code_place locate(const void *return_address) {
    /* The call itself is the instruction before; the next one may belong to another function. */
    const char *call = (const char *)return_address - 1;
    Dl_info info;
    struct link_map *module = NULL;
    if (!dladdr1(call, &info, (void **)&module, RTLD_DL_LINKMAP) || !module) {
        return (code_place){"", "?", (uintptr_t)call};
    }
    const char *slash = strrchr(info.dli_fname, '/');
    return (code_place){module->l_name[0] ? module->l_name : "/proc/self/exe",
                        slash ? slash + 1 : info.dli_fname, (uintptr_t)call - module->l_addr};
}

static bool lies_within(const ElfW(Shdr) * section, size_t image_bytes) {
    return section->sh_offset <= image_bytes &&
           section->sh_size <= image_bytes - section->sh_offset;
}

/* dladdr knows exported names only; the file's symbol table has the static ones too. */
static bool name_from_image(const char *image, size_t bytes, uintptr_t offset, char *name,
                            size_t capacity) {
    const ElfW(Ehdr) *header = (const ElfW(Ehdr) *)image;
    if (bytes < sizeof *header || header->e_shoff + header->e_shnum * sizeof(ElfW(Shdr)) > bytes) {
        return false;
    }
    const ElfW(Shdr) *sections = (const ElfW(Shdr) *)(image + header->e_shoff);
    for (const ElfW(Shdr) *table = sections; table < sections + header->e_shnum; table++) {
        if ((table->sh_type != SHT_SYMTAB && table->sh_type != SHT_DYNSYM) ||
            table->sh_link >= header->e_shnum || !lies_within(table, bytes) ||
            !lies_within(&sections[table->sh_link], bytes)) {
            continue;
        }
        const ElfW(Shdr) *strings = &sections[table->sh_link];
        const ElfW(Sym) *symbol = (const ElfW(Sym) *)(image + table->sh_offset);
        for (size_t left = table->sh_size / sizeof *symbol; left > 0; left--, symbol++) {
            if (ELF64_ST_TYPE(symbol->st_info) == STT_FUNC &&
                offset - symbol->st_value < symbol->st_size && symbol->st_name < strings->sh_size) {
                /* Compilers append suffixes such as .constprop.0 to their copies of a function. */
                const char *found = image + strings->sh_offset + symbol->st_name;
                snprintf(name, capacity, "%.*s", (int)strcspn(found, "."), found);
                return true;
            }
        }
    }
    return false;
}

static module_image module_image_open(const char *path) {
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        return (module_image){0};
    }
    struct stat status;
    size_t bytes = fstat(file, &status) == 0 ? (size_t)status.st_size : 0;
    void *start = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, file, 0);
    close(file);
    return start == MAP_FAILED ? (module_image){0} : (module_image){path, {start, bytes}};
}

static bool name_from_module(module_image *latest, code_place place, char *name, size_t capacity) {
    if (latest->path != place.module) {
        region_destroy(&latest->file);
        *latest = module_image_open(place.module);
    }
    return latest->file.base &&
           name_from_image(latest->file.base, latest->file.bytes, place.offset, name, capacity);
}

void backtrace_name(module_image *latest, const void *address, char *name, size_t capacity) {
    code_place place = locate(address);
    if (!name_from_module(latest, place, name, capacity)) {
        snprintf(name, capacity, "%s+0x%zx", place.module_name, (size_t)place.offset);
    }
}

void backtrace_print(FILE *out, void *const *addresses, size_t count) {
    module_image latest = {0};
    for (size_t index = 0; index < count; index++) {
        code_place place = locate(addresses[index]);
        char name[128] = "?";
        name_from_module(&latest, place, name, sizeof name);
        fprintf(out, "  #%zu %s (%s+0x%zx)\n", index, name, place.module_name,
                (size_t)place.offset);
    }
    region_destroy(&latest.file);
}

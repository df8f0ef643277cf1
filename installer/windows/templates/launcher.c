/* Runs `python -m MODULE` inside this process, so that the taskbar, Task Manager and "Open with" show the
   product's name and icon, not Python's. */

#define _WIN32_WINNT 0x0A00
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

#include "launcher.h"

#define LONGEST_PATH 32768
#define LIBRARY L"\\" PYTHON L".dll"

typedef int (*PythonMain)(int, wchar_t **);

static PythonMain load_python(void) {
    static wchar_t path[LONGEST_PATH + ARRAYSIZE(RUNTIME LIBRARY)];
    if (!GetModuleFileNameW(NULL, path, LONGEST_PATH)) return NULL;
    wcscpy(wcsrchr(path, L'\\') + 1, RUNTIME);
    /* Extension modules find python3.dll and the C runtime there. */
    if (!AddDllDirectory(path)) return NULL;
    HMODULE python = LoadLibraryExW(wcscat(path, LIBRARY), NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    return python ? (PythonMain)(void *)GetProcAddress(python, "Py_Main") : NULL;
}

static int fail(void) {
    const wchar_t *message = PRODUCT L" could not load its " RUNTIME L" folder. "
                             L"If it came as a zip, extract all of it first. Otherwise, install it again.";
    if (HAS_WINDOW) MessageBoxW(NULL, message, PRODUCT, MB_ICONERROR);
    else fputws(message, stderr), fputws(L"\n", stderr);
    return 1;
}

int wmain(int count, wchar_t **given) {
    /* -I ignores any other Python's settings. -B writes nothing into the program's folder. */
    wchar_t *first[] = {given[0], L"-I", L"-B", L"-m", MODULE};
    int total = ARRAYSIZE(first) + count - 1;
    wchar_t **arguments = calloc(total + 1, sizeof *arguments);
    PythonMain python_main = load_python();
    if (!arguments || !python_main) return fail();
    memcpy(arguments, first, sizeof first);
    memcpy(arguments + ARRAYSIZE(first), given + 1, (count - 1) * sizeof *given);
    return python_main(total, arguments);
}

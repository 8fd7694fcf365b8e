// Daemon threads that are inside the engine when Python exits.
//
// Python ends such a thread with `pthread_exit` when it next asks for the GIL, which it can do in
// any callback, finalizer or allocation. glibc then unwinds the stack: destructors would free
// Python objects without the GIL, and a `noexcept` frame would abort the process. So the thread
// sleeps for good at its first frame in this module, as every such thread does from Python 3.14.
//
// The unwinder calls C++'s personality routine before it touches a frame, and CMakeLists.txt has
// the linker send those calls here. macOS and Windows end a thread without unwinding it.
#ifdef LRGEN_WRAP_PERSONALITY
#include <unistd.h>
#include <unwind.h>

extern "C" {

_Unwind_Reason_Code __real___gxx_personality_v0(int, _Unwind_Action, _Unwind_Exception_Class,
                                                _Unwind_Exception*, _Unwind_Context*);

_Unwind_Reason_Code __wrap___gxx_personality_v0(int version, _Unwind_Action actions,
                                                _Unwind_Exception_Class kind,
                                                _Unwind_Exception* thrown, _Unwind_Context* frame) {
    while (actions & _UA_FORCE_UNWIND) pause();
    return __real___gxx_personality_v0(version, actions, kind, thrown, frame);
}
}
#endif

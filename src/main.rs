use std::process::ExitCode;

/// Programs are read in parallel and dropped at once, which the system allocators handle slowly.
/// Its version 2 reuses their large buffers better than version 3 does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cblguard::run(std::env::args_os())
}

/// The C library's allocator took a tenth of the time of a draw.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    // The allocator asks for huge pages, which would add half to the memory in use.
    rustix::thread::disable_transparent_huge_pages(true).ok();
    ardoise::main()
}

/// The C library's allocator took a tenth of the time of a draw.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ardoise::main()
}

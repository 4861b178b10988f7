//! Confines a child process: Landlock for files, seccomp for everything else, and resource limits.

use std::{
    collections::BTreeMap,
    io,
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::Command,
};

use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreated, RulesetCreatedAttr,
    RulesetError, path_beneath_rules,
};
use rustix::{
    process::{Resource, Rlimit, getrlimit, setrlimit},
    thread::{CapabilitiesSecureBits, CapabilitySet, CapabilitySets, set_capabilities, set_capabilities_secure_bits},
};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

const MEMORY_BYTES: u64 = 1 << 30;
const OPEN_FILES: u64 = 64;

/// What the dynamic linker needs.
const SHARED_LIBRARIES: &[&str] = &["/etc/ld.so.cache", "/lib", "/lib64", "/usr/lib", "/usr/lib64"];

/// Enough to compute and to use open descriptors. Nothing here reaches the network, another
/// process or a file's metadata, and Landlock decides which files open.
#[rustfmt::skip]
const COMPUTING_CALLS: &[libc::c_long] = {
    use libc::*;
    &[
        SYS_read, SYS_readv, SYS_pread64, SYS_write, SYS_writev, SYS_lseek, SYS_close, SYS_openat,
        SYS_fstat, SYS_newfstatat, SYS_statx, SYS_faccessat, SYS_faccessat2, SYS_readlinkat,
        SYS_getdents64, SYS_getcwd, SYS_chdir, SYS_dup, SYS_dup3, SYS_pipe2, SYS_ppoll, SYS_pselect6,
        SYS_brk, SYS_mmap, SYS_munmap, SYS_mremap, SYS_mprotect, SYS_madvise, SYS_msync, SYS_futex,
        SYS_rt_sigaction, SYS_rt_sigprocmask, SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_sigaltstack,
        SYS_clock_gettime, SYS_clock_nanosleep, SYS_nanosleep, SYS_gettimeofday, SYS_times,
        SYS_getrusage, SYS_setitimer, SYS_getrandom, SYS_sysinfo, SYS_uname, SYS_sched_getaffinity,
        SYS_getpid, SYS_getppid, SYS_gettid, SYS_getuid, SYS_geteuid, SYS_getgid, SYS_getegid,
        SYS_set_tid_address, SYS_set_robust_list, SYS_rseq, SYS_personality, SYS_restart_syscall,
        SYS_setuid, SYS_setgid, SYS_execve, SYS_wait4, SYS_exit, SYS_exit_group,
        #[cfg(target_arch = "x86_64")] SYS_arch_prctl,
        #[cfg(target_arch = "x86_64")] SYS_access,
        #[cfg(target_arch = "x86_64")] SYS_alarm,
        #[cfg(target_arch = "x86_64")] SYS_dup2,
        #[cfg(target_arch = "x86_64")] SYS_poll,
        #[cfg(target_arch = "x86_64")] SYS_readlink,
        #[cfg(target_arch = "x86_64")] SYS_time,
    ]
};

const FORKING_CALLS: &[libc::c_long] = &[
    libc::SYS_clone,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_vfork,
];

const THREAD_CALLS: &[libc::c_long] = &[libc::SYS_rt_sigtimedwait, libc::SYS_sched_yield];

/// What a program may do besides computing.
#[derive(Default)]
pub(super) struct Rights {
    /// Its installation.
    pub(super) read: Vec<PathBuf>,
    pub(super) spawning: Spawning,
}

/// What a program may start.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Spawning {
    #[default]
    Nothing,
    Threads,
    Processes,
}

/// Says why this kernel cannot confine programs, if it cannot.
pub(super) fn check_kernel() -> Result<(), String> {
    let mut probe = Command::new("/bin/sh");
    probe.args(["-c", ""]);
    let status = confine(&mut probe, &Rights::default()).and_then(|()| probe.status());
    match status {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("a confined test program ended with {status}")),
        Err(error) => Err(error.to_string()),
    }
}

/// Arranges for `command` to run with `rights` and no others.
pub(super) fn confine(command: &mut Command, rights: &Rights) -> io::Result<()> {
    let files = file_rules(Path::new(command.get_program()), rights)
        .map_err(|error| io::Error::other(format!("Landlock is not available: {error}")))?;
    let mut files = Some(files);
    let calls = call_filter(rights).map_err(io::Error::other)?;
    let enter = move || {
        for (resource, limit) in
            [(Resource::Data, MEMORY_BYTES), (Resource::Nofile, OPEN_FILES), (Resource::Fsize, 0), (Resource::Core, 0)]
        {
            // The server may be under a lower limit, which it cannot raise.
            let limit = Some(limit.min(getrlimit(resource).maximum.unwrap_or(limit)));
            setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
        }
        // A server started as root must not lend its privileges. Only root can set NO_ROOT, or
        // needs to: without it exec acts as a change of privilege, which breaks GCL's memory layout.
        let _ = set_capabilities_secure_bits(CapabilitiesSecureBits::NO_ROOT);
        let none = CapabilitySet::empty();
        set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
        let files = files.take().ok_or(io::ErrorKind::InvalidInput)?;
        files.restrict_self().map_err(|_| io::Error::last_os_error())?;
        seccompiler::apply_filter(&calls).map_err(|_| io::Error::last_os_error())
    };
    // SAFETY: between fork and exec, `enter` only makes system calls on data prepared above.
    // It neither allocates nor takes a lock.
    #[allow(unsafe_code)]
    unsafe {
        command.pre_exec(enter);
    }
    Ok(())
}

fn file_rules(program: &Path, rights: &Rights) -> Result<RulesetCreated, RulesetError> {
    let read = AccessFs::from_read(ABI::V1);
    Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(AccessFs::from_all(ABI::V1))?
        .set_compatibility(CompatLevel::BestEffort)
        .handle_access(AccessFs::from_all(ABI::V5))?
        .create()?
        .add_rules(path_beneath_rules(SHARED_LIBRARIES, read))?
        .add_rules(path_beneath_rules([program], read))?
        .add_rules(path_beneath_rules(&rights.read, read))?
        .add_rules(path_beneath_rules(["/dev/null"], AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate))
}

fn call_filter(rights: &Rights) -> Result<BpfProgram, seccompiler::BackendError> {
    let spawning = match rights.spawning {
        Spawning::Nothing => &[],
        Spawning::Threads => THREAD_CALLS,
        Spawning::Processes => FORKING_CALLS,
    };
    let mut rules: BTreeMap<_, _> = COMPUTING_CALLS.iter().chain(spawning).map(|&call| (call, Vec::new())).collect();
    let when = |argument, comparison, value: libc::c_int| {
        let value = value as u64;
        SeccompRule::new(vec![SeccompCondition::new(argument, SeccompCmpArgLen::Dword, comparison, value)?])
    };
    if rights.spawning == Spawning::Threads {
        // `clone3` stays refused, because a filter cannot read its flags.
        let is_thread = when(0, SeccompCmpOp::MaskedEq(libc::CLONE_THREAD as u64), libc::CLONE_THREAD)?;
        rules.insert(libc::SYS_clone, vec![is_thread]);
    }
    // Its own limits only.
    rules.insert(libc::SYS_prlimit64, vec![when(0, SeccompCmpOp::Eq, 0)?]);
    // The higher commands include F_SETOWN, which can aim a signal at another process.
    rules.insert(
        libc::SYS_fcntl,
        vec![when(1, SeccompCmpOp::Le, libc::F_SETFL)?, when(1, SeccompCmpOp::Eq, libc::F_DUPFD_CLOEXEC)?],
    );
    // ENOSYS rather than EPERM, so that the C library falls back on older calls.
    let refuse = SeccompAction::Errno(libc::ENOSYS as u32);
    SeccompFilter::new(rules, refuse, SeccompAction::Allow, std::env::consts::ARCH.try_into()?)?.try_into()
}

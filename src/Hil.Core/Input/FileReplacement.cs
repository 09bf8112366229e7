namespace Hil.Core.Input;

/// <summary>
/// Puts one file in the place of another. Windows refuses that while any program has either open: a virus scanner or
/// another reader for a moment, a spreadsheet for as long as it shows the file.
/// </summary>
internal static class FileReplacement
{
    private const int Attempts = 40;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    public static void Replace(string path, string replacement) =>
        Retry(path, () => File.Move(replacement, path, overwrite: true));

    /// <summary>Refuses now a file that could not be replaced later.</summary>
    public static void RequirePossible(string path)
    {
        if (OperatingSystem.IsWindows() && File.Exists(path))
        {
            Retry(path, () => File.OpenHandle(path, access: FileAccess.Write, share: FileShare.None).Dispose());
        }
    }

    private static void Retry(string path, Action action)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                action();
                return;
            }
            catch (Exception e) when (MayBeInUse(e) && !Directory.Exists(path))
            {
                if (attempt == Attempts)
                {
                    throw new InputException(
                        $"{path}: cannot be written: it is open in another program, or read-only. "
                            + "Close it there, or name another file.",
                        e
                    );
                }

                Thread.Sleep(Pause);
            }
        }
    }

    private static bool MayBeInUse(Exception failure)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        return OperatingSystem.IsWindows()
            && failure is UnauthorizedAccessException or IOException { HResult: SharingViolation };
    }
}

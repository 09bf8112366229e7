namespace Hil.Bench.Store;

/// <summary>
/// A file lock that says a process is recording a run. The system releases it when that process dies.
/// </summary>
internal static class RunLock
{
    private const string FileName = "recording.lock";

    // Someone listing the store holds the file for an instant, so taking it is tried for 0.2 s.
    private const int Attempts = 10;
    private const int RetryMilliseconds = 20;

    /// <summary>Null when another process holds it.</summary>
    public static IDisposable? TryTake(string runFolder)
    {
        Directory.CreateDirectory(runFolder);
        var path = Path.Combine(runFolder, FileName);
        for (var attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                Thread.Sleep(RetryMilliseconds);
            }
        }

        return null;
    }

    public static bool IsHeld(string runFolder)
    {
        try
        {
            File.OpenRead(Path.Combine(runFolder, FileName)).Dispose();
            return false;
        }
        catch (IOException e)
        {
            return e is not (FileNotFoundException or DirectoryNotFoundException);
        }
    }
}

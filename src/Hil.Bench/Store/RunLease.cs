namespace Hil.Bench.Store;

/// <summary>
/// A file lock that says a process is recording a run. The system releases it when that process dies.
/// </summary>
internal static class RunLease
{
    private const string FileName = "recording.lock";

    /// <summary>Null when another process holds it.</summary>
    public static IDisposable? TryTake(string runFolder)
    {
        Directory.CreateDirectory(runFolder);
        var path = Path.Combine(runFolder, FileName);
        // Someone listing the store holds the file for an instant.
        for (var attempt = 0; attempt < 10; attempt++)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(path))
            {
                Thread.Sleep(20);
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

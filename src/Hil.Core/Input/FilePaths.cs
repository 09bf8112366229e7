namespace Hil.Core.Input;

/// <summary>Paths that mean the same on Windows as elsewhere.</summary>
internal static class FilePaths
{
    /// <summary>The usual file systems of Windows and macOS ignore case.</summary>
    private static readonly StringComparison Comparison =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS()
            ? StringComparison.OrdinalIgnoreCase
            : StringComparison.Ordinal;

    /// <summary>
    /// The path of a file that another file names. The name may have the separators of either system.
    /// </summary>
    public static string Beside(string file, string name) =>
        Path.Combine(Path.GetDirectoryName(file) ?? "", name.Replace('\\', '/'));

    /// <summary>Whether two spellings name one file. Links are not followed.</summary>
    public static bool AreSame(string first, string second) =>
        first.Length > 0 && second.Length > 0 && Path.GetFullPath(first).Equals(Path.GetFullPath(second), Comparison);

    /// <summary>A path from either system with single forward slashes, which both can take apart.</summary>
    public static string Portable(string path)
    {
        var parts = path.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        return (path is ['/' or '\\', ..] ? "/" : "") + string.Join('/', parts);
    }
}

using System.Text;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>The one place where the user's text files are read and written.</summary>
internal static class TextFile
{
    /// <summary>The file's text with LF line ends, whatever its encoding.</summary>
    public static string Read(string path, long maxBytes)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            using var bytes = new MemoryStream();
            var buffer = new byte[1 << 16];
            // A pipe has no length, so the limit is also checked while reading.
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                bytes.Write(buffer, 0, count);
                if ((file.CanSeek ? file.Length : bytes.Length) > maxBytes)
                {
                    throw new InputException(Invariant($"{path}: the file is larger than the {maxBytes / 1e6:0.#} MB allowed."));
                }
            }

            return TextDecoder.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw Unreadable(path, e);
        }
    }

    /// <summary>The refusal of a file that could not be opened or read.</summary>
    public static InputException Unreadable(string path, Exception failure)
    {
        var cause =
            Directory.Exists(path) ? "it is a folder"
            : failure is FileNotFoundException or DirectoryNotFoundException ? "there is no such file"
            : failure.Message.TrimEnd('.');
        return new InputException($"{path}: cannot be read: {cause}.", failure);
    }

    public static TomlSection ReadToml(string path) => TomlDocument.Parse(Read(path, TomlDocument.MaxCharacters), path);

    public static void Write(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes beside the target and renames, so that a failure never costs the file that was there.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var temporary = Invariant($"{path}.{Environment.ProcessId}.partial");
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".");
            using (var file = File.Create(temporary))
            {
                write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written: {e.Message}", e);
        }
        finally
        {
            if (File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }
}

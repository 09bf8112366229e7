using Hil.Core.Input;
using Hil.Core.Surfaces;

namespace Hil.Calibration.Files;

/// <summary>A TOML file with the tables <c>[radio]</c> and <c>[surface]</c>.</summary>
public static class SurfaceFile
{
    /// <summary>Reads the surface that a file describes.</summary>
    /// <exception cref="Core.Input.InputException">A key is unknown, or a value impossible.</exception>
    public static Surface Read(string path)
    {
        var root = TextFile.ReadToml(path);
        var surface = SurfaceReader.Read(root);
        root.RejectUnknownKeys();
        return surface;
    }
}
